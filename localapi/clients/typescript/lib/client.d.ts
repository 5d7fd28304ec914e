import type { Context, Details, Filter, Memory } from "./shapes.js";
/** An agent that holds a token. Use it on a server: the vault refuses web pages. */
export declare class Locket {
    readonly token: string;
    readonly url: string;
    /** `url` defaults to $LOCKET_URL, and then to the usual port. */
    constructor(token: string, options?: {
        url?: string;
    });
    /** Returns what the owner has granted, which may be less than was asked for. */
    scopes(): Promise<string[]>;
    /** Saves one memory and returns its id. One outside the grant throws `Forbidden`. */
    remember(content: string, details?: Details): Promise<string>;
    /** Returns the readable memories that match best. */
    recall(query: string, filter?: Filter): Promise<Memory[]>;
    /** Returns what is most worth knowing. It needs the scope `context:read:<intent>`. */
    context(intent: string, focus?: {
        query?: string;
        max_tokens?: number;
    }): Promise<Context>;
    /** Retires a memory. The owner can bring it back. */
    forget(id: string): Promise<void>;
    private call;
}
