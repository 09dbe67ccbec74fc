"""The SF4 simulator."""
