"""What users do with coefficients of any kind."""
