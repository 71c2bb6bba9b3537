"""What a row's words say about its part: `values`, `packages` and `marks` read them, and `identity` names the part."""
