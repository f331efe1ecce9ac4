// What the node, ci-bus and console services share: their messages, transports and start-up.

// Loaded after @nestjs/microservices, the core meets an import cycle and finds no WebSocket support.
import '@nestjs/core';

export * from './ci-transport';
export * from './logger';
export * from './messenger';
export * from './network/memory-network';
export * from './network/network';
export * from './network/redis-address';
export * from './network/redis-network';
export * from './protocol/agent-orders';
export * from './protocol/inspection';
export * from './protocol/messages';
export * from './protocol/reports';
export * from './service-process';
export * from './settings';
export * from './start-service';
export * from './waiting';
export * from './zod-pipe';
