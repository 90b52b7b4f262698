/** The API's names as words. */

/** A text with its first letter in upper case. */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** "net_migration" as "Net migration". */
export const inWords = (name) => capital(String(name).replace(/[_-]/g, " "));
