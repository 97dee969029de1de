/** The editor shows its menu for whichever element a `contextmenu` event comes from. */
export function openRowMenu(row: Element | null): void {
  if (!row) return;
  const anchor = row.querySelector('[data-action="more"]') ?? row.querySelector('.label') ?? row;
  const { left, bottom } = anchor.getBoundingClientRect();
  const place = { clientX: left, clientY: bottom };
  row.dispatchEvent(
    new MouseEvent('contextmenu', { bubbles: true, cancelable: true, composed: true, ...place }),
  );
}
