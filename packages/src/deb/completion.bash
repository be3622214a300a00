# Bash loads this at the first Tab after "masa".
eval "$(masa completion bash)"
