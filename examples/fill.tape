{
 "Text": "(* A script in the middle of being written. Try: tacticd fill treeScript.sml *)\nTheory tree\nAncestors list\n\nDatatype: tree = Leaf | Node tree num tree\nEnd\n\nDefinition items_def:\n  items Leaf = [] ∧\n  items (Node l x r) = items l ++ [x] ++ items r\nEnd\n\nDefinition gather_def:\n  gather Leaf rest = rest ∧\n  gather (Node l x r) rest = gather l (x :: gather r rest)\nEnd\n\nDefinition mirror_def:\n  mirror Leaf = Leaf ∧\n  mirror (Node l x r) = Node (mirror r) x (mirror l)\nEnd\n\nTheorem gather_items: ∀t. gather t [] = items t\nProof\n  cheat\nQED\n\nTheorem items_mirror: ∀t. items (mirror t) = items t\nProof\n  cheat\nQED\n\nTheorem mirror_twice: ∀t. mirror (mirror t) = t\nProof\n  Induct \u003e\u003e simp [flip_def]\nQED\n",
 "Suggestions": [
  {
   "File": "examples/unfinished/treeScript.sml",
   "Line": 30,
   "Column": 3,
   "Theorem": "items_mirror",
   "Repair": false,
   "Replaces": "",
   "Proof": "",
   "Edits": null,
   "Axioms": null,
   "Keeps": null,
   "Fault": "",
   "Unreached": false,
   "Reason": "nothing was left to try",
   "Obstacles": null,
   "Partial": "",
   "Left": null,
   "Cheated": null,
   "Assuming": "",
   "False": {
    "Names": [
     "t"
    ],
    "Values": [
     "Node Leaf 0 (Node Leaf 1 Leaf)"
    ],
    "Sides": "[1; 0] ≠ [0; 1]",
    "Finite": ""
   },
   "AtCheat": false,
   "Tested": false,
   "Subject": ""
  },
  {
   "File": "examples/unfinished/treeScript.sml",
   "Line": 35,
   "Column": 3,
   "Theorem": "mirror_twice",
   "Repair": true,
   "Replaces": "the proof",
   "Proof": "Induct \u003e\u003e simp [mirror_def]",
   "Edits": null,
   "Axioms": null,
   "Keeps": null,
   "Fault": "",
   "Unreached": false,
   "Reason": "",
   "Obstacles": null,
   "Partial": "",
   "Left": null,
   "Cheated": null,
   "Assuming": "",
   "False": null,
   "AtCheat": false,
   "Tested": false,
   "Subject": ""
  },
  {
   "File": "examples/unfinished/treeScript.sml",
   "Line": 25,
   "Column": 3,
   "Theorem": "gather_items",
   "Repair": false,
   "Replaces": "cheat",
   "Proof": "‘∀l rest. gather l rest = items l ⧺ rest’ by (Induct_on ‘l’ \u003e\u003e rw [gather_def, items_def]) \u003e\u003e rw []",
   "Edits": null,
   "Axioms": null,
   "Keeps": null,
   "Fault": "",
   "Unreached": false,
   "Reason": "",
   "Obstacles": null,
   "Partial": "",
   "Left": null,
   "Cheated": null,
   "Assuming": "",
   "False": null,
   "AtCheat": false,
   "Tested": false,
   "Subject": ""
  }
 ]
}
