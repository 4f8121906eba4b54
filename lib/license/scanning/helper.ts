// The program of a helper thread. It reads each batch that it is sent, unless the main thread has taken that back.
import { parentPort } from 'node:worker_threads';
import { claims, readBatch, type Batch } from './batch';

parentPort?.on('message', (batch: Batch) => {
  if (claims(batch)) parentPort?.postMessage({ number: batch.number, readings: readBatch(batch) });
});
