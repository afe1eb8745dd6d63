"""The worksheet formulas, a module per topic. Every `Formula` in this package is published."""
