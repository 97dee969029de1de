/** A map that forgets the entry written longest ago once it is full. */
export class BoundedMap<Key, Value> extends Map<Key, Value> {
  private readonly capacity: number;
  private newest?: Key;

  constructor(capacity: number) {
    super();
    this.capacity = capacity;
  }

  override set(key: Key, value: Value): this {
    // Moving an entry to the end is slow, and the one that is written again is mostly there already.
    if (key !== this.newest) this.delete(key);
    this.newest = key;
    super.set(key, value);
    if (this.size > this.capacity) this.delete(this.keys().next().value as Key);
    return this;
  }
}
