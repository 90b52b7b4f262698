/** Values that last as long as the browser's tab. Storage may be full, or switched off. */
export const session = {
  /** @returns {any} the value, or null */
  read(name) {
    try {
      return JSON.parse(sessionStorage.getItem(`demoflux.${name}`));
    } catch {
      return null;
    }
  },

  /** @returns {boolean} whether it was kept */
  write(name, value) {
    try {
      sessionStorage.setItem(`demoflux.${name}`, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  },
};
