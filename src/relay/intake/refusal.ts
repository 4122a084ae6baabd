const STATUS = {
  invalid: 400,
  key: 401,
  origin: 403,
  bot: 403,
  slow: 408,
  size: 413,
  encoding: 415,
  rate: 429,
  busy: 503,
  unavailable: 503,
} as const;

/** Why a request is not accepted. The sender gets the message; logs and metrics get only the `kind`. */
export class Refusal {
  readonly kind: keyof typeof STATUS;
  readonly status: number;
  readonly message: string;

  constructor(kind: keyof typeof STATUS, message: string) {
    this.kind = kind;
    this.status = STATUS[kind];
    this.message = message;
  }
}
