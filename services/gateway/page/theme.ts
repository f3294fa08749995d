import { byId } from './dom';

const THEME_KEY = 'tickbridge-theme';

/** The system's, until the button is pressed. */
export function offerThemes(): void {
  const { dataset } = document.documentElement;
  dataset.theme = localStorage.getItem(THEME_KEY) ?? '';
  byId('theme').addEventListener('click', () => {
    const dark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
    localStorage.setItem(THEME_KEY, (dataset.theme = dark ? 'light' : 'dark'));
  });
}
