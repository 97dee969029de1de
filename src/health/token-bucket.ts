import { MINUTE } from '../base/clock';

/** Holds a minute's allowance and refills evenly. The allowance is passed in, so a config edit applies at once. */
export class TokenBucket {
  /** What has been taken and has not yet come back. */
  private used = 0;
  private at = 0;

  /** Something larger than the whole allowance goes through once the bucket is full. */
  waitMs(amount: number, perMinute: number, now: number): number {
    this.refill(perMinute, now);
    const excess = this.used + Math.min(amount, perMinute) - perMinute;
    return excess > 0 ? Math.ceil((excess * MINUTE) / perMinute) : 0;
  }

  /** A negative amount gives back. */
  take(amount: number, perMinute: number, now: number): void {
    this.refill(perMinute, now);
    this.used = Math.max(0, this.used + amount);
  }

  private refill(perMinute: number, now: number): void {
    this.used = Math.max(0, this.used - (Math.max(0, now - this.at) * perMinute) / MINUTE);
    this.at = now;
  }
}
