export default function Refused() {
  return <p>The login failed.</p>
}
