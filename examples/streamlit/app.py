import streamlit as st

if st.user.is_logged_in:
    st.text(f"Signed in as {st.user.get('name')}")
else:
    st.text("Nobody is here.")
    st.button("Log in", on_click=st.login)
