graph [
 directed 1
 node [ id 1 label "ann" ]
 node [ id 2 label "José" ]
 node [ id 3 label "c" ]
 edge [ source 1 target 2 value 1.5 ]
 edge [ source 2 target 1 value 2 ]
]
