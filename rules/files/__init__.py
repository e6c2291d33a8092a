"""Files as people really save them. Bytes in, values out: no Django here either."""
