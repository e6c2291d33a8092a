"""The council acts for an owner who writes or telephones."""
