import { createHash } from 'node:crypto'

/** Takes over a request for a WebSocket, and returns the function that sends it a short text. */
export function acceptSocket(ctx) {
  const key = `${ctx.get('sec-websocket-key')}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`
  const accept = createHash('sha1').update(key).digest('base64')
  ctx.respond = false
  ctx.socket.on('error', () => {})
  ctx.socket.write(
    `HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}\r\n\r\n`,
  )
  return (text) => ctx.socket.write(Buffer.from([0x81, Buffer.byteLength(text), ...Buffer.from(text)]))
}

/** A page's script that handles each message of a WebSocket to that path. */
export const onMessage = (path, code) =>
  `<script>new WebSocket('ws://' + location.host + '${path}' + location.search).onmessage = ({ data }) => { ${code} }</script>`
