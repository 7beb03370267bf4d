import { Buffer } from "node:buffer";
import { readFile } from "node:fs/promises";
import type { RequestOptions } from "node:https";
import type { ConnectionOptions } from "node:tls";
import type { KubeConfig } from "@kubernetes/client-node";
import { UserError } from "../../model/errors.ts";
import { record, text } from "../../model/raw.ts";
import type { Clock } from "../clock.ts";
import { explainFileFailure, withoutSecrets } from "../errors.ts";
import { ExecPlugin } from "./exec-plugin.ts";
import { decodeText } from "../config/kubeconfig.ts";
import { newKubeConfig } from "./library.ts";
import { OidcLogin } from "./oidc.ts";
import type { Login, Pem, Target } from "../config/target.ts";

const REMEMBERED_SECRETS = 8;

/** The headers and TLS options that authenticate one request. */
export interface Identity {
  /** Names and values in turn, since Impersonate-Group repeats. */
  readonly headers: readonly string[];
  readonly tls: ConnectionOptions;
}

/** Keeps a login current, and has the client library turn it into headers and TLS options. */
export class Credentials {
  #login: Login;
  #plugin?: ExecPlugin;
  #config?: Promise<KubeConfig>;
  #oidc?: OidcLogin;
  readonly #lastRead = new Map<string, string>();
  readonly #secrets = new Set<string>();

  constructor(private readonly target: Target, private readonly clock: Clock) {
    this.#login = target.login;
    this.#adopt(target.login);
  }

  async identity(): Promise<Identity> {
    const { server, authority, insecure, serverName } = this.target;
    const login = this.#login;
    const caData = await this.#base64(authority, "certificate authority");
    const issued = await this.#plugin?.credential();
    const token = login.tokenFile
      ? await this.#read(login.tokenFile, "token file", login.token)
      : login.token ?? issued?.token ?? await this.#oidc?.token();
    const own = issued?.certificate ? undefined : login;
    const certData = own
      ? await this.#base64(own.certificate, "client certificate")
      : btoa(issued!.certificate);
    const keyData = own ? await this.#base64(own.key, "client key") : btoa(issued!.key);

    const config = await (this.#config ??= newKubeConfig());
    config.loadFromClusterAndUser(
      {
        name: "cluster",
        server: server.href,
        caData,
        tlsServerName: serverName,
        // The library takes plain HTTP only with this set.
        skipTLSVerify: insecure || server.protocol === "http:",
      },
      { name: "user", token, certData, keyData },
    );
    const options: RequestOptions = {};
    await config.applyToHTTPSOptions(options);

    const basic = login.basicAuth && `Basic ${Buffer.from(login.basicAuth).toString("base64")}`;
    const authorization = text(record(options.headers).Authorization) || basic;
    const headers = (login.impersonation ?? []).flat().map(asHeaderBytes);
    if (authorization) headers.push("Authorization", this.#checked(authorization));
    const { ca, cert, key, servername, rejectUnauthorized = true } = options;
    return { headers, tls: { ca, cert, key, servername, rejectUnauthorized } };
  }

  /** Called after a 401, so that the next request gets a fresh credential. */
  async refused(): Promise<void> {
    this.#plugin?.refused();
    // A kubeconfig caught in the middle of being rewritten is read again at the next refusal.
    const current = await this.target.reload?.().catch(() => undefined);
    if (current?.server.href !== this.target.server.href) return;
    if (JSON.stringify(current.login) !== JSON.stringify(this.#login)) this.#adopt(current.login);
  }

  scrub(words: string): string {
    const proxyPassword = this.target.proxy?.password ?? "";
    return withoutSecrets(words, [...this.#secrets, proxyPassword]);
  }

  close(): void {
    this.#plugin?.close();
  }

  #adopt(login: Login): void {
    this.#plugin?.close();
    this.#login = login;
    const notify = this.target.notify ?? printNotice;
    // As in kubectl, a token makes the plugin needless.
    const exec = login.token || login.tokenFile ? undefined : login.exec;
    this.#plugin = exec && new ExecPlugin(exec, this.clock, notify);
    this.#oidc = login.oidc && new OidcLogin(login.oidc, this.clock, notify);
  }

  #checked(authorization: string): string {
    if (/[^ -~]/.test(authorization)) {
      throw new UserError("The token holds a line break or another stray character. Copy it anew.");
    }
    this.#secrets.add(authorization.slice(authorization.indexOf(" ") + 1));
    const [oldest] = this.#secrets;
    if (this.#secrets.size > REMEMBERED_SECRETS) this.#secrets.delete(oldest);
    return authorization;
  }

  async #base64(pem: Pem | undefined, what: string): Promise<string | undefined> {
    if (!pem) return undefined;
    const content = pem.file
      ? await this.#read(pem.file, what)
      : Buffer.from(pem.data ?? "", "base64").toString();
    if (content.includes("-----BEGIN ")) return Buffer.from(content).toString("base64");
    const form = pem.file ? `${pem.file} is not a PEM file` : "is not PEM in base64";
    throw new UserError(`The ${what} ${form}. Get it again from the cluster.`);
  }

  /** Read for each request, since files rotate. If that fails, the last content is used. */
  async #read(file: string, what: string, fallback?: string): Promise<string> {
    try {
      const content = decodeText(await readFile(file)).trim();
      if (content === "") throw new Error("it is empty");
      this.#lastRead.set(file, content);
      return content;
    } catch (error) {
      const last = this.#lastRead.get(file) ?? fallback;
      if (last) return last;
      throw new UserError(`Cannot read the ${what} ${file}: ${explainFileFailure(error)}.`);
    }
  }
}

function printNotice(sentence: string | undefined): void {
  if (sentence) console.error(sentence);
}

/** Headers are written as Latin-1, and the API server reads them as UTF-8. */
function asHeaderBytes(value: string): string {
  return Buffer.from(value).toString("latin1");
}
