import Link from 'next/link'
import Counter from './counter.js'

export default function Layout({ children }) {
  return (
    <html lang="en">
      <body>
        <Link href="/">Home</Link>
        {children}
        <Counter />
      </body>
    </html>
  )
}
