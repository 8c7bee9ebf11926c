title: Performance-Based Plastic Design
author: The pbpd-lab developers
copyright: "2026"
only_build_toc_files: true
# Without the first two, notebooks inside .venv would be executed.
exclude_patterns: [".*", ".*/**", _build, notebooks, pbpd_lab, tests, benchmarks, scripts, binder]

# The extension runs the pages itself.
execute:
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

html:
  home_page_in_navbar: true

# Where this book lives, such as https://github.com/owner/name. With it, every page links there and to Binder.
repository:
  url: ""
  branch: main

launch_buttons:
  binderhub_url: ""

sphinx:
  extra_extensions:
    - sphinx_exercise
    - sphinx-mathjax-offline
    - pbpd_lab.publishing.sphinx
  recursive_update: true
  config:
    myst_heading_anchors: 3
    # How numref and eq write a reference. The \_ is a space at which no line breaks.
    numfig_format: {figure: "Figure\_%s", table: "Table\_%s", code-block: "Listing\_%s", section: "Section\_%s"}
    math_eqref_format: "Equation\_{number}"
    html_context: {default_mode: auto}
    html_copy_source: false
    # Screen readers still get each formula as MathML, and a formula that scrolls is still a stop of the Tab key.
    mathjax3_config: {options: {menuOptions: {settings: {inTabOrder: false}}}}
    html_theme_options:
      # Otherwise the phone menu is dead and the search box appears twice.
      navbar_persistent: []
      use_download_button: false  # the extension offers a notebook that is ready to work in
