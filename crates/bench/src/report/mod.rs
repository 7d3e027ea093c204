//! `report.html`, written from the result folder alone.
