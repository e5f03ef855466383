import { BOOTSTRAP_JOB } from "../analysis/statistics/bootstrap";
import { CHUNK_JOB } from "../model/kernel/chunks";
import type { PoolJob } from "../model/pool";
import { SCOUT_JOB } from "../solve/search/scout";

/** All that a pool's thread can be asked to do. */
export const POOL_JOBS: readonly PoolJob<never, never>[] = [CHUNK_JOB, SCOUT_JOB, BOOTSTRAP_JOB];
