"""What is kept of how a file was read, so that the next one with its header needs no flags.

header      what makes two headers the same, and one of them generic
habits      what is kept, and how flags override and update it
forms       whether a file's own values bear out the kept forms of its dates and numbers
memory      the kept layouts, and finding a file's among them
learning    reading with what is kept, and what to keep afterwards
"""
