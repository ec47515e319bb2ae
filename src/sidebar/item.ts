export interface Action {
  /** The last part of the command's id. */
  readonly command: string;
  readonly title: string;
  readonly icon: string;
}

/** How a row looks at one moment. */
export interface RowLook {
  readonly label: string;
  readonly value?: string;
  readonly description: string;
  /** A codicon, and the class that colours it. */
  readonly icon?: readonly [name: string, colour?: string];
  readonly isDimmed?: boolean;
  /** Highlights the value. A closed row that has none gets a dot. */
  readonly hasChanged?: boolean;
  /** The buttons at its end. */
  readonly actions: readonly Action[];
  /** Words that the `when` clauses of its context menu look for in `viewItem`. */
  readonly traits: readonly (string | false | undefined)[];
  /** Plain text, for the hover and for screen readers. */
  readonly details: string;
}

/** A row of a tree. Its parts are computed only while it is visible. */
export interface Item {
  /** The same from one reading to the next, which keeps the row's elements in place. */
  readonly id: string;
  /** What commands know it by. A pinned row shares it with the original. */
  readonly name: string;
  readonly children?: () => readonly Item[];
  look(): RowLook;
}
