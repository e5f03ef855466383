/** Below this, copying to another thread costs less than setting up shared memory. */
const SHARED_FROM_LENGTH = 4096;

/** Zeros that, when there are many, other threads can read without a copy. */
export function sharedFloat64(length: number): Float64Array {
  if (length < SHARED_FROM_LENGTH || typeof SharedArrayBuffer === "undefined")
    return new Float64Array(length);
  return new Float64Array(new SharedArrayBuffer(length * Float64Array.BYTES_PER_ELEMENT));
}
