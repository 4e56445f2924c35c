star_tree <- function() {
  ape::read.tree(text = "(((a:1,b:1,c:1):1,d:2):1,((e:0.5,f:1.5):0.7,g:1.9):0.8);")
}

quietly <- function(expression) suppressWarnings(expression, classes = "pyphylodyn_warning")
