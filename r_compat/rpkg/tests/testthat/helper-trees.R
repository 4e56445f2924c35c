star_tree <- function() {
  ape::read.tree(text = "(((a:1,b:1,c:1):1,d:2):1,((e:0.5,f:1.5):0.7,g:1.9):0.8);")
}

quietly <- function(expression) suppressWarnings(expression, classes = "pyphylodyn_warning")

# Its tips are of 2020.5, 2018.5, 2018.0, 2017.5 and 2017.0.
dated_text <- "(((a:3.5,b:1.5,c:1):0.5,d:1):0.5,e:1);"

dated_tree <- function() read_tree(dated_text, last_date = 2020.5)

last_date_of <- function(tree) quietly(fit(tree, method = "block-size", cells = 5))$last_date
