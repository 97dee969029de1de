import { MINUTES_KEPT, type UsageHistory, type UsageMinute } from '../../dispatch/records/usage-history';
import { MapMirror } from '../../store/mirrors/map-mirror';
import type { Mirror } from '../../store/mirrors/mirror';

/** Keeps the charts across restarts. `scope` names this process among those that share a store. */
export function usageMirror({ minutes, changed }: UsageHistory, scope: string): Mirror {
  return new MapMirror<UsageMinute>({
    table: 'usage_minutes',
    capacity: MINUTES_KEPT,
    scope,
    watch: (onChange) => changed.on((start) => onChange(String(start))),
    get: (start) => minutes.get(Number(start)),
    set: (_start, minute) => minute && minutes.set(minute.start, minute),
  });
}
