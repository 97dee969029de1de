/** The same for `base_url`, `baseURL` and `Base-Url`. */
export function withoutStyle(key: string): string {
  return key
    .normalize()
    .toLowerCase()
    .replace(/[-_\s]/g, '');
}
