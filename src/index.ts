// The library's public surface.

export type * from './library/chat-types';
export type * from './library/config-types';
export { createProvider } from './library/create-provider';
export { createRouter } from './library/create-router';
export { BatchError, FallbackError, ProviderError, RoutingError, ValidationError } from './library/errors';
export type * from './library/router-types';
export { type ServeOptions, type Server, serve } from './library/serve';
export type { Features } from './routing/feature-types';
