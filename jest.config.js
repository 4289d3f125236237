export default {
  roots: ['<rootDir>/test'],
  testRegex: 'spec\\.ts$',
  testPathIgnorePatterns: ['<rootDir>/test/browser/'],
  testTimeout: 120_000,
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: {
    '\\.[tj]s$': [
      '@swc/jest',
      {
        swcrc: false,
        jsc: {
          target: 'es2023',
          keepClassNames: true,
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
        },
      },
    ],
  },
  // Fastify's plugins require() these ESM-only packages, which Jest on Node 20 cannot do.
  transformIgnorePatterns: ['node_modules/(?!(.*/)?(path-to-regexp|content-disposition|cookie)/)'],
};
