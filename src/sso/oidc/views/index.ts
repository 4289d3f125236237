export * from './consent.js';
export * from './device.js';
export * from './form-post.js';
export * from './logout.js';
export * from './not-permitted.js';
export * from './choose-workspace.js';
