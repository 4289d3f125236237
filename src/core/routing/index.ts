export * from './access.js';
export * from './caller.js';
export * from './http-adapter.js';
export * from './route-table.js';
export * from './route.js';
export * from './routing.module.js';
export { errorBody } from './error-filter.js';
export { isMultipart, withTimeToSend } from './multipart.js';
export { serveApiDocs } from './openapi.js';
