/** The vault's address: the one given, then $LOCKET_URL, then the usual port. */
export declare function address(url?: string): string;
/** Makes a query string of the fields that have a value. */
export declare function search(fields: Record<string, string | number | undefined>): string;
/** Makes one call. It follows no redirect, so the token goes nowhere else. */
export declare function call<T>(url: string, token: string, method: string, path: string, fields?: object): Promise<T>;
