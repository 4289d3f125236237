export * from './first-operator.js';
