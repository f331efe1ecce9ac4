// BullMQ ships its type declarations only beside the ES modules, which Node cannot require.
declare module 'bullmq/dist/cjs/scripts' {
  export * from 'bullmq/dist/esm/scripts';
}
