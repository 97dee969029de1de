// Where the view is scrolled to, by a row and not by pixels: the rows above it have no height until they are drawn.

export interface ScrollPlace {
  rowId: string;
  /** From the top of the view. */
  offset: number;
}

function rowsIn(view: HTMLElement): HTMLElement[] {
  return [...view.querySelectorAll<HTMLElement>('[data-row]')];
}

function offsetOf(row: HTMLElement, view: HTMLElement): number {
  return row.getBoundingClientRect().top - view.getBoundingClientRect().top;
}

/** Nothing at the very top. */
export function readScrollPlace(view: HTMLElement): ScrollPlace | undefined {
  const row =
    view.scrollTop > 0 ? rowsIn(view).find((candidate) => offsetOf(candidate, view) >= 0) : undefined;
  return row && { rowId: row.dataset.row ?? '', offset: offsetOf(row, view) };
}

export function scrollToPlace(view: HTMLElement, place: ScrollPlace | undefined): void {
  const row = place && rowsIn(view).find(({ dataset }) => dataset.row === place.rowId);
  if (row) view.scrollTop += offsetOf(row, view) - place.offset;
}
