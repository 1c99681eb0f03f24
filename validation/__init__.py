"""The figures of docs/validation.md. Each module with a `section` writes one part."""
