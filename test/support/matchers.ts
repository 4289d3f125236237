expect.extend({
  /** A refusal with this status and code, and if given, a message that holds this text. */
  toBeRefused({ status, body }, expectedStatus, code, words = '') {
    return {
      pass:
        status === expectedStatus &&
        body.error?.code === code &&
        body.error.message.includes(words),
      message: () =>
        `Expected ${expectedStatus} ${code} ${words}, but got ${status} ${JSON.stringify(body)}`,
    };
  },
});
