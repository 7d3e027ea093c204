//! Pages and tables that describe codes.
