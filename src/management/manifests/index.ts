export * from './manifests.module.js';
