/** Narrows the tree to the rows that hold every word. It is out of sight until it is asked for. */
export class FindBox {
  readonly element = document.createElement('input');

  constructor(onChange: (text: string) => void, focusTree: () => void) {
    const { element } = this;
    Object.assign(element, {
      type: 'search',
      className: 'find',
      hidden: true,
      placeholder: 'Find a name or a state',
      ariaLabel: 'Find in the tree',
    });
    element.addEventListener('input', () => onChange(element.value));
    element.addEventListener('blur', () => {
      if (element.value === '' && document.hasFocus()) element.hidden = true;
    });
    element.addEventListener('keydown', (event) => {
      if (!['Escape', 'Enter', 'ArrowDown'].includes(event.key)) return;
      event.preventDefault();
      if (event.key === 'Escape') {
        element.value = '';
        onChange('');
      }
      focusTree();
    });
  }

  open(): void {
    this.element.hidden = false;
    this.element.focus();
    this.element.select();
  }
}
