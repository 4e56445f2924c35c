\name{pyphylodynLambda-package}
\alias{pyphylodynLambda-package}
\alias{pyphylodynLambda}
\docType{package}
\title{Population Size Through Time Under the Lambda-Coalescent}
\description{
Load this after phylodyn, or in its place, and its inference functions run in Python with
no need of INLA. Start with \code{\link{fit_mutations}}, \code{\link{fit}} or
 \code{\link{BNPR_Lambda}}.
}
\section{Installation}{
Install the Python package pyphylodyn-lambda with pip, then run
\code{python -m r_compat install} with the same Python. The R package remembers that
Python. One that you choose comes first: by \code{use_python}, \code{use_virtualenv},
\code{RETICULATE_PYTHON} or \code{RETICULATE_PYTHON_ENV}.
}
\section{Conditions}{
Errors have the class \code{pyphylodyn_error}, and warnings \code{pyphylodyn_warning}.
A warning's \code{code} stays the same between releases.
}
