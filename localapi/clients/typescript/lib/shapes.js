// What the API takes and sends, under its own names. A later vault may add fields.
export {};
