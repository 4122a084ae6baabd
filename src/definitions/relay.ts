/** The words in which a relay tag's triggers are refused. */

export const JUDGES_ALONE = "the relay judges each event alone";
export const RAISE_IN_BROWSER = `Have a browser tag with the template "push" raise an event, and let this tag wait for that.`;

export const cannotOnRelay = (what: string): string => `${JUDGES_ALONE}, so it cannot ${what}. ${RAISE_IN_BROWSER}`;
