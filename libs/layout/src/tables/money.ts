const MONEY = /^[-−–+(]?(?:\p{Sc} ?)?[-−–]?\d[\d.,'’ ]*[.,]\d\d\)?(?: ?(?:\p{Sc}|[-+]|[A-Z]{1,3}))?$/u;

/** An amount with two decimals, as statements and ledgers print them: `1,280.00`, `54,20-`, `£3.10 CR`. */
export const isMoneyAmount = (text: string): boolean => MONEY.test(text);
