import { Locket } from "./client.js";
/** A registered agent. It gives no access. Keep it like a password. */
export interface App {
    url: string;
    client_id: string;
    client_secret: string;
}
/** Makes an agent known. `scopes` is its manifest: the most that it may ever ask for. */
export declare function register(name: string, scopes: string[], options?: {
    url?: string;
    redirect_uris?: string[];
}): Promise<App>;
/** Asks the owner for access with no browser, and waits. Keep `token` for the next run. */
export declare function connect(name: string, scopes: string[], options?: {
    url?: string;
    reason?: string;
    onCode?: (code: string) => void;
}): Promise<Locket>;
/** Where to send the browser. Make `state` at random for each attempt, and keep it with that browser's session. */
export declare function consentUrl(app: App, options: {
    state: string;
    redirect_uri?: string;
    scopes?: string[];
    reason?: string;
}): string;
/** Ends the browser flow. `returned` is the query that the browser came back with, and `state` the one that it left with. */
export declare function finishConsent(app: App, returned: URLSearchParams, state: string | undefined): Promise<Locket>;
