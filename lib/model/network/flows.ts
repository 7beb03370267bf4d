export type FlowUnit = "requests" | "bytes" | "flows";

/** Measured traffic between two workloads, services or external ends, by UID. */
export interface Flow {
  readonly from: string;
  readonly to: string;
  /** In `unit` a second. */
  readonly rate: number;
  readonly unit: FlowUnit;
  /** The failing share, from 0 to 1. */
  readonly errorRate: number;
  /** The source cannot tell which end called, so neither is a caller. */
  readonly undirected?: true;
}

export interface Traffic {
  /** Such as `istio`; `demo` for simulated flows; null with no source. */
  readonly source: string | null;
  readonly flows: readonly Flow[];
  /** Set when the figures could not be refreshed: when they were measured, in milliseconds. */
  readonly staleSince?: number;
}

/** A report holds no more. */
export const MOST_FLOWS = 20_000;

/** The failing share from which a flow counts as failing. */
export const HIGH_ERROR_RATE = 0.05;

export const NO_TRAFFIC: Traffic = { source: null, flows: [] };
