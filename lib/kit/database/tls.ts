import type { PeerCertificate, TLSSocket } from "node:tls";
import type pg from "pg";

/** PostgreSQL's code for a connection that could not be made, for which callers get 503. */
const CANNOT_CONNECT = "08001";

const NO_BINDING =
  "DATABASE_URL has channel_binding=require, but the server does not sign Farebox in with SCRAM-SHA-256-PLUS. " +
  "Use an address that does, or write channel_binding=prefer.";

/** Node's error names neither the certificate nor a cure, and its socket forgets the certificate when it closes. */
export function nameRefusedCertificate(connection: pg.Connection): void {
  connection.once("sslconnect", () => {
    const socket = connection.stream as TLSSocket;
    socket.prependOnceListener("secure", () => {
      const certificate = socket.getPeerCertificate();
      const explain = (error: NodeJS.ErrnoException): void => {
        if (!socket.authorizationError) return;
        Object.assign(error, { message: refusalOf(certificate, error), code: CANNOT_CONNECT });
      };
      socket.prependOnceListener("error", explain).once("secureConnect", () => socket.off("error", explain));
    });
  });
}

function refusalOf({ subject, issuer, valid_to }: PeerCertificate, { code, message }: NodeJS.ErrnoException): string {
  const trust =
    code === "ERR_TLS_CERT_ALTNAME_INVALID"
      ? "Use the host name that it has, or give its root certificate (sslrootcert=FILE) with sslmode=verify-ca"
      : "Give your provider's root certificate, as sslrootcert=FILE in DATABASE_URL or as text in FAREBOX_DATABASE_CA";
  const certificate = `"${subject?.CN}", issued by "${issuer?.CN}" and valid until ${valid_to}`;
  return `The server's certificate (${certificate}) is refused: ${message.trim()}. ${trust}. Or write sslmode=no-verify, which encrypts but does not check who answers.`;
}

/**
 * Channel binding proves that the server which knows the password is also the one that ends TLS. `pg` uses it where it
 * is offered, but would send the password to a server that offers less. The result throws unless it was used.
 */
export function requireChannelBinding(connection: pg.Connection): () => void {
  let bound = false;
  const refuse = (): void =>
    void connection.stream.destroy(Object.assign(new Error(NO_BINDING), { code: CANNOT_CONNECT }));
  connection
    .on("authenticationCleartextPassword", refuse)
    .on("authenticationMD5Password", refuse)
    .on("authenticationSASL", ({ mechanisms }: { mechanisms: string[] }) => {
      if (!mechanisms.includes("SCRAM-SHA-256-PLUS")) refuse();
    })
    .on("authenticationSASLFinal", () => (bound = true));
  return () => {
    if (!bound) throw new Error(NO_BINDING);
  };
}
