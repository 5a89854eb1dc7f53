"""What the Python tests and the benchmarks share: throwaway servers, and the real data."""
