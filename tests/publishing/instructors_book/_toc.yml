format: jb-book
root: book/index.md
options: {numbered: true}
chapters:
  - file: book/beams
    title: On beams
    sections:
      - file: book/lab.ipynb
      - glob: book/extra/*
  - url: https://example.org/course
    title: The course's site
  - file: book/earlier
  - file: book/references
