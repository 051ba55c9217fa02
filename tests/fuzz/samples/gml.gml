# A comment
graph [ directed 1 node [ id 0 label "a &amp; b" x 1.5e3 ] node [ id 1 graphics [ w 2 ] ] edge [ source 0 target 1 ] ]
