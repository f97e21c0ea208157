"""The application: studies, campaigns, their stores and reports."""
