import { defineConfig } from 'vite';

// Jest and servers set NODE_ENV for themselves, and React's development build is twice the size.
process.env.NODE_ENV = 'production';

export default defineConfig({
  base: '/dashboard/',
  logLevel: 'warn',
  build: {
    outDir: '../dist/dashboard',
    emptyOutDir: true,
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    // A test holds the first load to its budget, in compressed bytes.
    chunkSizeWarningLimit: 1000,
    // "use client" matters only where a server renders React.
    rolldownOptions: { checks: { moduleLevelDirective: false, pluginTimings: false } },
  },
});
