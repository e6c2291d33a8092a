"""Keeping an office running: nightly backups, and trying each thing that it depends on."""
