"""What the two evolutionary methods share.

`arrays` turns a set-up into a `layout` of reels, `roulette` chooses parents, and `runs` repeats a method in its time.
"""
