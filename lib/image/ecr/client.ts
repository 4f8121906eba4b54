// The AWS SDK, sending through our own HTTP so that proxies, time-outs and retries are the same everywhere.
import type { ECR } from '@aws-sdk/client-ecr';
import type { Context } from '../../system/context';
import { withDeadline } from '../../system/deadline';
import { DuatError, quoteServer, reasonOf } from '../../system/errors';
import { withVariable } from '../../system/host';
import { lazy } from '../../system/lazy';
import { send, silenceLimitMs } from '../../system/network/http';
import { BusyError, isRetryable, retrying, statusError, TransientError } from '../../system/network/retry';
import { ImageError } from '../errors';

/** ECR said no. `code` is its name for the reason, without "Exception". */
class EcrError extends ImageError {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export const isRefusal = (error: unknown, ...codes: string[]): error is EcrError =>
  error instanceof EcrError && codes.includes(error.code);

/** Gives undefined for the listed refusals, in a promise's `catch`. */
export const unless =
  (...codes: string[]) =>
  (error: unknown): undefined => {
    if (!isRefusal(error, ...codes)) throw error;
  };

interface SdkRequest {
  protocol: string;
  hostname: string;
  port?: number;
  path: string;
  query?: Record<string, string>;
  method: string;
  headers: Record<string, string>;
  body?: string | Uint8Array;
}

interface SdkError {
  name?: string;
  $metadata?: { httpStatusCode?: number; clockSkewCorrected?: boolean };
}

function requestHandler(context: Context, signal?: AbortSignal): object {
  async function handle({ protocol, hostname, port, path, query, method, headers, body }: SdkRequest): Promise<object> {
    const url = new URL(`${protocol}//${hostname}${port ? `:${port}` : ''}${path}`);
    url.search = new URLSearchParams(query).toString().replaceAll('+', '%20');
    const named = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
    // Redirects are not followed: the signature covers one address, and the session token must not reach another.
    const response = await send(context, {
      url,
      method,
      headers: named,
      body:
        typeof body === 'string'
          ? Buffer.from(body)
          : body && Buffer.from(body.buffer, body.byteOffset, body.byteLength),
      signal,
      follow: false,
    });
    return { response: { statusCode: response.status, headers: response.headers, body: await response.bytes() } };
  }
  return { handle, updateHttpClientConfig: () => undefined, httpHandlerConfigs: () => ({}) };
}

function translate({ env }: Context, action: string, error: unknown): Error {
  if (error instanceof DuatError) return error;
  const { name = '', $metadata: { httpStatusCode: status, clockSkewCorrected } = {} } = error as SdkError;
  const words = quoteServer(reasonOf(error).split('\n')[0] ?? '', [env.AWS_SECRET_ACCESS_KEY, env.AWS_SESSION_TOKEN]);
  if (/^Region (?:is missing|not accepted: region="")/.test(words))
    return new ImageError('no AWS region is set; set AWS_REGION');
  if (/^Could not load credentials/.test(words))
    return new EcrError(
      'NoCredentials',
      'no AWS credentials were found; set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY',
    );
  if (status === undefined) return new ImageError(`cannot use AWS: ${words}`, { cause: error });
  const code = name.replace(/Exception$/, '');
  const message = `ECR's ${action} failed with ${name.endsWith('Exception') ? `${code}: ${words}` : `status ${status} and an answer that is not ECR's`}`;
  if (/^(?:Throttling|TooManyRequests)$/.test(code)) return new BusyError(message);
  if (isRetryable(status)) return statusError(status, message);
  if (clockSkewCorrected) return new TransientError(message);
  return new EcrError(
    code,
    code === 'AccessDenied' ? `${message}\nAllow ecr:${action} for this user or role.` : message,
  );
}

export class EcrClient {
  constructor(
    private readonly context: Context,
    private readonly region?: string,
    private readonly signal?: AbortSignal,
  ) {}

  private readonly sdk = lazy((): ECR => {
    const { ECR } = require('@aws-sdk/client-ecr') as typeof import('@aws-sdk/client-ecr');
    const { context } = this;
    const quiet = (): void => undefined;
    const config = {
      // The SDK ignores AWS_DEFAULT_REGION, which people know from the AWS command.
      region: this.region || context.env.AWS_REGION || context.env.AWS_DEFAULT_REGION || undefined,
      maxAttempts: 1,
      requestHandler: requestHandler(context, this.signal),
      logger: { debug: quiet, info: quiet, error: quiet, warn: (text: unknown) => context.debug(String(text)) },
    };
    return withVariable('AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED', 'true', () => new ECR(config));
  });

  /** The SDK's credential sources have no time limit of their own, and one may be a program that waits for ever. */
  private readonly signedIn = lazy(() => {
    const limitMs = silenceLimitMs(this.context);
    return withDeadline(
      limitMs,
      () =>
        new ImageError(
          `the source of AWS credentials gave none within ${limitMs / 1000} s; raise DUAT_HTTP_TIMEOUT to wait longer`,
        ),
      async () => {
        await this.sdk().config.region();
        await this.sdk().config.credentials();
      },
    );
  });

  /** `action` is the call's name in IAM. */
  call<T>(action: string, operation: (sdk: ECR) => Promise<T>): Promise<T> {
    const attempt = async (): Promise<T> => {
      try {
        await this.signedIn();
        return await operation(this.sdk());
      } catch (error) {
        throw translate(this.context, action, error);
      }
    };
    return retrying(this.context, attempt, this.signal);
  }

  /** False only when AWS's settings name no credentials at all. Ones that are broken fail in `call`. */
  async hasCredentials(): Promise<boolean> {
    try {
      await this.signedIn();
      return true;
    } catch (error) {
      return !isRefusal(translate(this.context, 'sign-in', error), 'NoCredentials');
    }
  }

  regionInUse(): Promise<string> {
    return this.sdk().config.region();
  }
}
