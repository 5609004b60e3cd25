# europe.yaml explains the keys. Its plant costs are the Danish ones already.
extends: europe
name: Denmark
country: DK
