"""Checks an OpenAPI description, and real answers against it. Prints one line for each answer that does not fit.

Standard input is {"description": ..., "answers": [{"path", "status", "body"} or {"schema", "body"}]}.
"""

import json
import sys

from jsonschema import Draft202012Validator
from openapi_spec_validator import validate

given = json.load(sys.stdin)
description = given["description"]
validate(description)
for answer in given["answers"]:
    if "schema" in answer:
        schema = {"$ref": f"#/components/schemas/{answer['schema']}"}
    else:
        response = description["paths"][answer["path"]]["get"]["responses"][str(answer["status"])]
        schema = response["content"]["application/json"]["schema"]
    if not Draft202012Validator({**schema, "components": description["components"]}).is_valid(answer["body"]):
        print(json.dumps(answer))
