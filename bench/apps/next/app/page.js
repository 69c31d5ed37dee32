import { cookies } from 'next/headers'
import { sessions } from './client.js'

export default async function Home() {
  const user = sessions.get((await cookies()).get('session')?.value)?.user
  return <p>{user ? `Signed in as ${user.name}` : 'Not signed in'}</p>
}
