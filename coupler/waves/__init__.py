"""Wave theory, spectra and statistics."""
