const KEY = "tagwright-studio-theme";
const { style } = document.documentElement;

/** The theme is the system's until the analyst picks the other one. */
export function restoreTheme(): void {
  try {
    style.colorScheme = localStorage.getItem(KEY) ?? "";
  } catch {
    // With storage blocked, a choice lasts until the page is closed.
  }
}

export function toggleTheme(): void {
  const other = matchMedia("(prefers-color-scheme: dark)").matches ? "light" : "dark";
  style.colorScheme = style.colorScheme === other ? "" : other;
  try {
    localStorage.setItem(KEY, style.colorScheme);
  } catch {
    // As above.
  }
}
